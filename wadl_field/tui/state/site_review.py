"""The review of the cards given so far, worked out off the screen's thread."""

import operator
from dataclasses import dataclass

from wadl_field.project.project import Project
from wadl_field.review.findings import Review
from wadl_field.site.frame import Frame
from wadl_field.site.model import Site
from wadl_field.tui.map.review import ReviewLayer


def _basis(project: Project, site: Site | None, frame: Frame) -> tuple[object, ...]:
    """All that a review depends on. Each is replaced when it changes."""
    return project.card_store.record, project.plan, project.marks, site, frame


@dataclass(frozen=True)
class SiteReview:
    """What the photos show, as findings and as a map, or the error that reviewing met."""

    basis: tuple[object, ...]
    review: Review | None = None
    map: ReviewLayer | None = None
    error: Exception | None = None

    @classmethod
    def of(cls, project: Project, site: Site, frame: Frame) -> "SiteReview":
        """Review a project's cards. A failure is kept, not raised, for the panel to show."""
        basis = _basis(project, site, frame)
        try:
            review = project.review(site)
            return cls(basis, review, ReviewLayer(review, frame) if review else None)
        except Exception as error:
            return cls(basis, error=error)

    def is_for(self, project: Project, site: Site | None, frame: Frame) -> bool:
        """Whether nothing that it depends on has changed."""
        return all(map(operator.is_, self.basis, _basis(project, site, frame)))
