"""Nurse rostering, in the text format of T. Curtois and R. Qu's benchmark (2014) and in the XML format of `patterns`.

The two formats have different rules on an employee's schedule. They share the requests, the cover, the form of a
solution and the picture.
"""
