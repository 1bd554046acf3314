"""Plot kinds, and the model that keeps one up to date.

    table + Spec -> (a kind, through a Source) -> Chart -> (dress) -> Scene

A kind is a function from columns to marks, listed in `kinds.KINDS`.
"""
