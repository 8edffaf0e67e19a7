# Two spheres swing through the origin, and meet.
plugin_path: [.]
particles:
  - type: list
    rows:
      - {position: [0, 0.05, 1], radius: 0.1, mass: 1}
      - {position: [0.05, 0, 1.5], radius: 0.1, mass: 1}
fields:
  - {type: "my-field", frequency: 2}
integrator: {type: leapfrog, step: 0.001}
duration: 2
outputs:
  - {type: log, every: 0.02}
