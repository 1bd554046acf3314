"""Cases of many rows as lines: sampled curves, least-squares fits, and bundles of tubes."""
