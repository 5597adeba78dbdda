"""ITU's text files: download, import and export, and the demo that stands in for them."""
