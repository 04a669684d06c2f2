"""An airport's checkpoint as a site.

`schemas` is what callers send. `facts` are the settings, flights and changes, from which a day's windows follow. `days`
turns windows into games, and solved games into odds and sheets. `lanes` gives passengers their teams.
"""
