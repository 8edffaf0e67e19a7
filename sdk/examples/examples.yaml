# Three of the examples at once: wet spheres fall about inside a spinning torus.
plugin_path: [.]
particles:
  - type: list
    rows:
      - {position: [1, 0, 0], velocity: [0, 2, 0], radius: 0.1, mass: 1}
      - {position: [-1, 0, 0.1], velocity: [0, 2, 0], radius: 0.1, mass: 1}
fields:
  - {type: uniform, acceleration: [0, -3, -9]}
collisions: {type: wet, film_speed: 0.2}
walls:
  - {type: torus, radius: 1, tube: 0.3, motion: {spin: 1}}
integrator: {type: two-stage, step: 0.001}
duration: 3
outputs:
  - {type: log}
