# A shaken sieve sorts sand from gravel. The mesh is one wall that sand passes through, so its holes
# cost nothing. The sand trickles down between the stones and lands in a tray, and absorbed.csv has
# the time and place of each grain's arrival. SI units.
seed: 1
particles:
  - type: fill
    material: gravel
    count: 250
    sizes: {type: uniform, min: 0.004, max: 0.005}
    density: 2700
    region: &heap {type: cylinder, origin: [0, 0, 0.06], radius: 0.05, length: 0.1}
  - {type: fill, material: sand, count: 1000, radius: 0.0015, density: 2650, region: *heap}
fields:
  - {type: uniform, acceleration: [0, 0, -9.81]}
collisions: {type: walton, normal_restitution: 0.7, friction: 0.3}
pairs:
  - {between: [sieve, sand], type: transparent}
  - {between: [sand, gravel], type: walton, normal_restitution: 0.5, friction: 0.3}
walls:
  - {name: jar, type: cylinder, axis: [0, 0, 1], radius: 0.05}
  - name: sieve
    type: disk
    normal: [0, 0, 1]
    radius: 0.05
    motion: {oscillation: {amplitude: 0.003, angular_frequency: 120}}
  - {name: tray, type: disk, origin: [0, 0, -0.06], normal: [0, 0, 1], radius: 0.05, collisions: {type: absorbing}}
duration: 1.5
outputs:
  - {type: log, every: 0.01}
  - {type: absorbed}
  - {type: png, every: 0.05}
