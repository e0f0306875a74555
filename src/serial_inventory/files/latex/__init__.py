"""Tables for pdflatex that need only the booktabs package, and fit a default `article` page."""
