"""Deciding which rows count, and which unread cells could change the plan."""
