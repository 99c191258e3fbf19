"""Policies, which decide each period's lots from the stock that they see."""
