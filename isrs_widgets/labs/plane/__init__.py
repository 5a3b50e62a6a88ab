"""`PlaneLab`, and what it needs in place of a problem on a line."""
