"""Cases and answers as HTML, for a notebook."""
