"""From a plan to folders of mission files."""

from wadl_field.exporting.export import ExportResult, export_plan, waypoint_number

__all__ = ["ExportResult", "export_plan", "waypoint_number"]
