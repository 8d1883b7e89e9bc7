"""What a report says, and how it is set on the page."""
