"""Made-up outlines at real places. Not for flight."""
