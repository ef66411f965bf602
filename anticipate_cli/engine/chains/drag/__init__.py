"""The drag by which people ahead slow a walker. forms.py chooses its form."""
