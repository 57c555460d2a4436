# Both run the intentree on PATH, which is the one that your coding agent uses.
- id: intentree
  name: intentree
  description: Runs the stale tests, and stops a commit that breaks a promise or a spec.
  entry: intentree hook commit
  language: system
  pass_filenames: false
  always_run: true
- id: intentree-check
  name: intentree check
  description: Stops a commit while a spec is broken or a promise is known to fail. Runs no test.
  entry: intentree check
  language: system
  pass_filenames: false
  always_run: true
