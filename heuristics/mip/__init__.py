"""The mixed-integer programs, and the rows that they all share."""
