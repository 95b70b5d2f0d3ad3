- id: sphinx-uncertainty
  name: Check the uncertainty solutions
  description: Computes each project or handout that a changed file belongs to.
  entry: sphinx-uncertainty check --changed --
  language: python
  # Every file is passed, since a data file may have any name; the command sorts them out.
  require_serial: true
