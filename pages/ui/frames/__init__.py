"""What is shown of a result, built without a session, for a page or for a preview."""
