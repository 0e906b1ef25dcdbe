from core.exchange.importers import BatchImporter

CREW_IMPORTER = BatchImporter(type="crew", recognises=lambda source: False, stage=lambda *_: (0, []))
