# An elastic gas carries a free lid.
particles:
  - {type: fill, count: 20, radius: 0.5, mass: 1, temperature: 1, region: {low: [0, 0, 0], high: [5, 5, 5]}}
periodic: {x: [0, 5], y: [0, 5]}
walls:
  - {name: floor, type: plane, normal: [0, 0, 1]}
  - {name: lid, type: plane, normal: [0, 0, 1], origin: [0, 0, 5], motion: {free: {mass: 200, force: -4}}}
outputs: []
duration: 10
