"""Shares batches of analyses out among workers."""
