"""Undoing a file that a `BatchImporter` has loaded, as long as nothing later builds on it.

A load keeps a `journal`. The `survey` compares that with the database, and gives a `Plan`. `staging` puts the plan on a
batch, which `services` commits. What differs by type of file is in its `Undoable`.
"""
