"""Putting right what GDAL would misread in a workbook."""
