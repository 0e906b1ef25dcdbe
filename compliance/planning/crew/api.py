from compliance.planning.crew import columns, queries, services
from core.api import Creatable, Deletable, Editable, Readable, fields, serializer_for


class TechnicianViewSet(Readable, Creatable, Editable, Deletable):
    """The users of the caller's own party who make visits. Deleting one deletes their absences, and keeps the plans."""

    source = queries.TECHNICIAN_ROWS
    serializer_class = serializer_for(
        "Technician",
        columns.TECHNICIAN,
        write_only=["station"],
        id=fields.id_field(),
        name=fields.text(),
        active=fields.flag("A blocked user is given no work."),
        warnings=fields.texts(),
    )
    search = queries.TECHNICIAN_SEARCH
    save = staticmethod(services.save_technician)
    remove = staticmethod(services.delete_technician)


class AbsenceViewSet(Readable, Creatable, Editable, Deletable):
    """The days on which the technicians of the caller's own party are away."""

    source = queries.ABSENCE_ROWS
    serializer_class = serializer_for(
        "Absence",
        columns.ABSENCE,
        id=fields.id_field(),
        name=fields.text(),
        warnings=fields.texts("After a write: that visits are planned on these days."),
    )
    filters = queries.ABSENCE_FILTERS
    search = queries.ABSENCE_SEARCH
    save = staticmethod(services.save_absence)
    remove = staticmethod(services.delete_absence)


ROUTES = {"technicians": TechnicianViewSet, "absences": AbsenceViewSet}
