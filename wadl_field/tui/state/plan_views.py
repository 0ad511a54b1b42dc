"""A plan's photos and views, counted off the screen's thread."""

from dataclasses import dataclass

from wadl_field.planning.plan import Plan
from wadl_field.planning.views import PhotoReport, photo_report
from wadl_field.site.frame import Frame
from wadl_field.tui.map.views import ViewLayer


@dataclass(frozen=True)
class PlanViews:
    """What a plan's photos give, as figures and as a map, or the error that counting met."""

    plan: Plan
    frame: Frame
    report: PhotoReport | None = None
    map: ViewLayer | None = None
    error: Exception | None = None

    @classmethod
    def of(cls, plan: Plan, frame: Frame) -> "PlanViews":
        """Count a plan's views. A failure is kept, not raised, since the plan can do without."""
        try:
            report = photo_report(plan)
            return cls(plan, frame, report, ViewLayer(report, plan, frame) if report else None)
        except Exception as error:
            return cls(plan, frame, error=error)
