"""The messages that go to the DSOs’ outboxes. Call these unscoped, in the transaction of their cause."""
