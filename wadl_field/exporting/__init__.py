"""From a plan to folders of mission files."""

from wadl_field.exporting.day import flight_names
from wadl_field.exporting.export import ExportResult, export_plan, waypoint_number

__all__ = ["ExportResult", "export_plan", "flight_names", "waypoint_number"]
