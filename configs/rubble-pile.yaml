# A cloud of boulders falls together into a pile a kilometre across. Each later stage then spins it
# faster, by giving its frame a new spin, until it sheds. clumps-heaviest.csv has the pile's mass,
# spin and axes. SI units.
seed: 1
particles:
  - type: fill
    count: 2000
    sizes: {type: uniform, min: 25, max: 42}
    density: 3000
    region: {type: sphere, radius: 750}
fields:
  - &gravity {type: self-gravity}
collisions: {type: spring-dashpot, stiffness: 2.0e+7, normal_restitution: 0.3, friction: 0.6, rolling_friction: 0.1}
integrator: {type: leapfrog, step: auto}
stages:
  - {name: collapse, duration: 5000}
  - {name: spin-1, duration: 2000, fields: [*gravity, {type: rotating-frame, spin: [0, 0, 4.5e-4]}]}
  - {name: spin-2, duration: 2000, fields: [*gravity, {type: rotating-frame, spin: [0, 0, 6.0e-4]}]}
  - {name: spin-3, duration: 4000, fields: [*gravity, {type: rotating-frame, spin: [0, 0, 7.5e-4]}]}
  - {name: spin-4, duration: 3000, fields: [*gravity, {type: rotating-frame, spin: [0, 0, 8.5e-4]}]}
  - {name: spin-5, duration: 10000, fields: [*gravity, {type: rotating-frame, spin: [0, 0, 9.5e-4]}]}
outputs:
  - {type: log, every: 250}
  - {type: clumps, every: 250}
  - type: png
    every: 1000
    color_by: start_z
    camera: {low: [-1400, -1400, -500], high: [1400, 1400, 500], from: [0, -1, 0.8], zoom: 1.4}
