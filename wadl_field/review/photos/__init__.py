"""Readers of photos' tags: JPEG files, RTK .MRK files and exiftool's lists."""
