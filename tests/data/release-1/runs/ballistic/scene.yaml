# Stopped within an epoch. Elastic, in a periodic box over a floor, with measuring outputs.
periodic: {x: [0, 4], y: [0, 4]}
particles:
  - {type: lattice, cells: 2, spacing: 2, radius: 0.4, mass: 1, temperature: 1, origin: [0, 0, 0.5]}
fields: [{type: uniform, acceleration: [0, 0, -1]}]
collisions: {type: hard-sphere, elastic_below: 0, contact_time: 0}
walls: [{name: floor, type: plane, normal: [0, 0, 1]}]
duration: 12
outputs:
  - {type: csv, every: 2.3}
  - {type: log, every: 1.5}
  - {type: heights, every: 0.9, settle: 1}
  - {type: forces, every: 1.1}
  - {type: vtk, every: 5, folder: vtk}
