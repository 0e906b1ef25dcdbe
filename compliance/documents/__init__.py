"""Annex 1, the compliance dossier and QR labels, as PDFs."""
