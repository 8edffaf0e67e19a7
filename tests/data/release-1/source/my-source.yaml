# The source's spheres fall on a floor.
plugin_path: [.]
particles:
  - {type: "my-source", count: 12}
fields:
  - {type: uniform, acceleration: [0, 0, -9.81]}
walls:
  - {name: floor, type: plane, origin: [0, 0, -1], normal: [0, 0, 1]}
duration: 2
outputs:
  - {type: log, every: 0.02}
