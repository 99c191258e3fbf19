"""The compiled decision: a knapsack over the items' cost curves, judged by a rule."""
