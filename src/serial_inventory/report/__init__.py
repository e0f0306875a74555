"""What any result can use: a canvas for figures, HTML pages, and a study's page."""
