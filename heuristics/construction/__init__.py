"""Building a plan period by period, as a rule directs."""
