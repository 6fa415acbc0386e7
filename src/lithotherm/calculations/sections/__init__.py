"""Sections: the stable assemblages over two variables, and the boundaries between them."""
