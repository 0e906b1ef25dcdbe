"""Reconciliation, after the messaging process of Gasunie Transport Services."""
