"""Reading elevation files (DEMs) into one raster of ground heights, with their flaws found."""
