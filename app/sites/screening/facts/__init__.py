"""A site's flights and changes, and the windows that follow from them."""
