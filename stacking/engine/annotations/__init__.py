"""Labels on stacks: which stacks have them, and what they say. The layout places them."""
