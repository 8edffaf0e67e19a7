# Three layers of 3 mm steel beads on a floor that shakes at 50 Hz with 10 times gravity. The bed is
# hottest at the floor, and densest some way above it. SI units.
seed: 1
periodic: {x: [0, 0.03], y: [0, 0.03]}
particles:
  - {type: fill, count: 300, radius: 0.0015, density: 7800, region: {low: [0, 0, 0.002], high: [0.03, 0.03, 0.03]}}
fields:
  - {type: uniform, acceleration: [0, 0, -9.81]}
collisions: {type: walton, normal_restitution: 0.92, friction: 0.1}
walls:
  - name: floor
    type: plane
    normal: [0, 0, 1]
    motion: {oscillation: {amplitude: 0.001, angular_frequency: 314.16}}
integrator: {type: ballistic}
duration: 1.5
outputs:
  # The interval does not divide the period of 0.02 s, so the samples see every phase.
  - {type: profile, range: [0, 0.03], bins: 15, settle: 0.3, every: 0.00153}
  - {type: png, every: 0.0525, color_by: vz, caption: {time_unit: s, length_unit: m}}
