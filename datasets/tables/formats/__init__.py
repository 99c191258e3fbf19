"""Opening and writing CSV and XLSX files."""
