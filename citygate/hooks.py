"""Everything that a lower package calls in a higher one, by dotted path. Each list runs from top to bottom.

A package may not import those above it, so it looks these up in `core.hooks.HOOKS`.
"""

HOOKS: dict[str, list[str] | str] = {
    # listener(viewer, edits), unscoped, in the transaction of every `Batch.commit`. Raising `Refused` undoes the write.
    "write_listeners": [
        "core.idempotency.cleanup.erase_on_removal",
        "stations.services.memberships.after_change",
        "metering.review.after_change",
        "metering.services.infeed_marks.after_change",
        "metering.services.auto_linking.after_change",
        "metering.summaries.catalogue.after_change",
        "compliance.services.controls.refuse_two_on_one_day",
        "compliance.stock.services.refuse_contradictions",
        # This tells which DSO has an instrument, which the next one needs.
        "compliance.instruments.states.after_change",
        # The assessment reads the disputes that this records.
        "compliance.acceptance.after_change",
        # This sets each station's current DSO, which the listeners below rely on.
        "compliance.assessments.after_change",
        "compliance.statements.summaries.after_change",
        "compliance.energy.summaries.after_change",
        "compliance.runs.outcomes.after_change",
        # This tells which plans are finished, which the next one needs.
        "compliance.planning.states.after_change",
        "compliance.planning.agreeing.listener.after_change",
        "operations.services.handover.after_change",
        "compliance.proposals.emails.after_change",
        "accounts.people.services.review.start_with_first_user",
        "market.masterdata.services.guards.after_change",
        "market.reconciliation.sums.after_change",
        "citygate.portal.report.mailing.after_change",
    ],
    # listener({(station id, year), ...}), unscoped, in the transaction that changes the years' measured volumes.
    "measured_year_listeners": [
        "compliance.assessments.after_new_years",
        "compliance.planning.states.after_new_years",
        "compliance.planning.agreeing.listener.after_new_years",
    ],
    # listener({station id: [(first day, last day), ...]}), unscoped, in the transaction that stores their review.
    "review_listeners": ["compliance.runs.outcomes.rewrite", "compliance.energy.summaries.after_review"],
    # listener(flags), unscoped, in the transaction of the review that finds a station's `share` flags to be news.
    "share_listeners": ["compliance.share_emails.share_changed"],
    # listener(station ids), unscoped, in the transaction that assesses them again because a day has passed.
    "renewal_listeners": [
        "compliance.energy.summaries.after_renewal",
        "compliance.planning.states.after_renewal",
        "compliance.planning.agreeing.listener.after_renewal",
    ],
    # provider(day), unscoped, gives the `DueItem`s for that day's reminders.
    "reminders": [
        "accounts.services.tokens.due_items",
        "contacts.reminders.due_items",
        "operations.reminders.due_items",
        "compliance.planning.reminders.obligations_due",
        "compliance.planning.agreeing.reminders.unanswered_dates",
        "compliance.instruments.reminders.expiring_standards",
        "compliance.stock.reminders.late_returns",
        "accounts.people.reminders.open_requests",
        "accounts.people.reminders.reviews_due",
        "market.masterdata.reminders.due_items",
        "market.allocation.reminders.due_items",
        "market.toe.reminders.due_items",
        "market.reconciliation.reminders.due_items",
    ],
    # The first `Importer` that is switched on and recognises a file reads it: see `core.exchange.importers`.
    "importers": [
        "market.reconciliation.importers.RNINFO_IMPORTER",
        "market.reconciliation.importers.RSCONF_IMPORTER",
        "market.toe.importers.VOLUMES_IMPORTER",
        "market.allocation.importers.FEEDBACK_IMPORTER",
        "market.allocation.importers.ALLOCATION_IMPORTER",
        "market.allocation.importers.NOTIFICATION_TABLE_IMPORTER",
        "market.allocation.importers.ALLOCATION_TABLE_IMPORTER",
        # This answers any other MIA message. It also takes over the metering files that the allocation must check.
        "market.masterdata.importers.FLAT_IMPORTER",
        "market.masterdata.importers.SWITCH_TABLE_IMPORTER",
        "market.masterdata.importers.PORTFOLIO_TABLE_IMPORTER",
        "market.allocation.importers.corrected_infeed.IMPORTER",
        "metering.importers.METERING_IMPORTER",
        "compliance.planning.importers.PLANS_IMPORTER",
        "compliance.planning.crew.importers.CREW_IMPORTER",
        "contacts.importers.CONTACTS_IMPORTER",
        "market.masterdata.importers.SHIPPERS_IMPORTER",
        "market.allocation.importers.profiles.PROFILES_IMPORTER",
        "market.reconciliation.importers.TABLES_IMPORTER",
        # Add new importers above this line. Two refuse the market files that are left, and the last takes any file.
        "metering.importers.NOT_METERING_IMPORTER",
        "market.importers.SWITCHED_OFF_IMPORTER",
        "compliance.importers.REGISTER_IMPORTER",
    ],
    # checked(document) gives a mapping's document in its own form, or raises `Refused`.
    "checked_mapping": "compliance.register.mapping.document.checked",
    # An `Undoable` for each type of file that can be undone: see `core.exchange.undo.policy`.
    "undoable": ["compliance.undo.REGISTER_UNDO", "contacts.undo.CONTACTS_UNDO", "compliance.planning.undo.PLANS_UNDO"],
    # provider() gives the number of overdue rows on each party's due list, for the digest.
    "overdue_by_party": "compliance.overdue.overdue_by_party",
    # provider() gives the market processes that are switched on.
    "processes_on": "market.switches.switched_on",
    # What each app holds about a user: see `accounts.personal_data`.
    "personal_data": [
        "contacts.personal_data.PERSONAL_DATA",
        "incidents.personal_data.PERSONAL_DATA",
        "operations.personal_data.PERSONAL_DATA",
        "compliance.planning.personal_data.PERSONAL_DATA",
        "compliance.planning.agreeing.personal_data.PERSONAL_DATA",
        "compliance.field.personal_data.PERSONAL_DATA",
        "citygate.portal.report.personal_data.PERSONAL_DATA",
    ],
    # provider() gives the viewer's other alarms for the incident board, each as a message and its page.
    "board_alarms": ["operations.queries.notices.undelivered"],
    # builder(id) gives the file name and document of an e-mail's attachment "report:12", or raises Http404.
    "attachment:report": "compliance.emails.report_attachment",
    "attachment:correction": "compliance.energy.emails.correction_attachment",
    "attachment:statement": "compliance.statements.emails.statement_attachment",
    "attachment:management": "citygate.portal.report.mailing.attachment",
    # For each model, who may read its audit entries.
    "audit_readers": "citygate.portal.audit.readers.RULES",
    # url(model, pk) gives the address of a record's audit entries, or None if the viewer is not offered its type.
    "history_url": "citygate.portal.audit.queries.history_url",
    # stage(batch, station, amendment) proposes a change that a DSO may not make alone, and gives the proposal.
    "stage_proposal": "compliance.proposals.services.proposing.stage_proposal",
    # rows(**lookup) gives waiting proposals as the API shows them.
    "waiting_proposals": "compliance.proposals.queries.waiting_rows",
    # Each finds what someone typed for a station, or raises `BadValue`: see `core.ui.station_fields`.
    "station_named": "stations.naming.station_named",
    "stations_listed": "stations.naming.stations_listed",
    "station_to_filter_by": "stations.naming.code_to_filter_by",
    # The yearly volume, in m³(n), above which the contract's rules apply to a station.
    "scope_volume": "compliance.rules.contract.SCOPE_VOLUME",
    # The table with every built-in column of stations and meters. No custom field may be called as one of them.
    "flat_list": "compliance.register.tables.FLAT",
    # closed(month) gives the ids of the GOS whose allocation takes no more messages from a DSO.
    "closed_goses": "market.allocation.queries.months.closed_goses",
}
