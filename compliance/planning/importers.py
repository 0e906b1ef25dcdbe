from core.exchange.importers import BatchImporter

PLANS_IMPORTER = BatchImporter(type="plans", recognises=lambda source: False, stage=lambda *_: (0, []))
