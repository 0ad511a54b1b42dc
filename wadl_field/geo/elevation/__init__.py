"""From elevation files to one raster of ground heights that can be believed."""
