# The Brazil-nut effect at the surface gravity of a small asteroid, 1e-4 m/s^2. A boulder three
# times as wide as the gravel, and as dense, starts on the floor of a shaken jar and rises through
# it. The jar's peak acceleration is 4 times gravity, and a shake takes 31 s. SI units.
seed: 1
particles:
  - type: list
    rows:
      - {position: [0, 0, 0.016], radius: 0.015, mass: 0.03817}
  - type: fill
    count: 900
    sizes: {type: uniform, min: 0.0045, max: 0.0055}
    density: 2700
    region: {type: cylinder, origin: [0, 0, 0.125], radius: 0.05, length: 0.25}
fields:
  - {type: uniform, acceleration: [0, 0, -1.0e-4]}
collisions: {type: walton, normal_restitution: 0.5, friction: 0.7}
walls:
  - {name: floor, type: disk, normal: [0, 0, 1], radius: 0.05}
  - {name: jar, type: cylinder, origin: [0, 0, 0.125], axis: [0, 0, 1], radius: 0.05, length: 0.25}
integrator: {type: ballistic}
stages:
  - name: settle
    duration: 150
  - name: shake
    duration: 3000
    walls:
      - {name: floor, motion: &shake {oscillation: {amplitude: 0.01, angular_frequency: 0.2}, ramp: 60}}
      - {name: jar, motion: *shake}
outputs:
  - {type: log}
  - {type: csv, every: 63} # the boulder has id 0
  - {type: png, every: 126, color_by: radius}
