"""Failure analysis: all cuts, the worst case, and each site's exposure. Nothing here knows the database.

A `Scenario` (scenario.py) says what is asked about. The functions of questions.py take one and return an `Answer`
(answers.py), which wording.py turns into a table or a record.
"""
