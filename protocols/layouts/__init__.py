"""The report sections of each analysis, shared by runs and by the tools that work on a lab's files."""
