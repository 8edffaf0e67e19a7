# 500 beads in a tube, on a disk that shakes at 25 Hz with a peak acceleration of 5 g. SI units.
seed: 1
particles:
  - type: fill
    count: 500
    radius: 0.002
    density: 2500
    region: {type: cylinder, origin: [0, 0, 0.025], radius: 0.03, length: 0.04}
fields:
  - {type: uniform, acceleration: [0, 0, -9.81]}
collisions: {type: hard-sphere, normal_restitution: 0.9, tangential_restitution: 0.8}
walls:
  - name: plate
    type: disk
    normal: [0, 0, 1]
    radius: 0.03
    motion: {oscillation: {amplitude: 0.002, angular_frequency: 157.08}, ramp: 0.2}
  - {name: tube, type: cylinder, origin: [0, 0, 0.035], axis: [0, 0, 1], radius: 0.03, length: 0.09}
  - {name: lid, type: disk, origin: [0, 0, 0.08], normal: [0, 0, 1], radius: 0.03}
integrator: {type: ballistic}
duration: 2
outputs:
  - {type: log, every: 0.004}
  - {type: forces, every: 0.004}
  - {type: png, every: 0.09}
