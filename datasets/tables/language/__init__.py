"""What the words of a header, a title or a sheet's name mean."""
