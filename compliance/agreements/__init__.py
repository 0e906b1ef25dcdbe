"""The agreement with each DSO, and the inventory of its annexes (annex 5)."""
