# Two spheres bounce on a floor, and on each other.
plugin_path: [.]
particles:
  - type: list
    rows:
      - {position: [0, 0.05, 1], radius: 0.1, mass: 1}
      - {position: [0.05, 0, 1.5], radius: 0.1, mass: 1}
fields:
  - {type: uniform, acceleration: [0, 0, -9.81]}
collisions: {type: "@NAME@", stiffness: 1.0e+6, normal_restitution: 0.8, friction: 0.5}
walls:
  - {name: floor, type: plane, origin: [0, 0, -1], normal: [0, 0, 1]}
duration: 2
outputs:
  - {type: log, every: 0.02}
