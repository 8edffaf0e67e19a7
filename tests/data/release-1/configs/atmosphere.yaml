# The model atmosphere of Richardson, Walsh, Murdoch and Michel (2011, section 3.1), in their units.
# A ball of elastic spheres falls into a tube and splashes. Each mass then settles at a scale height
# of kT / (m g). For the paper's integrator: --set 'integrator={type: leapfrog, step: 1.0e-8}'
seed: 1
particles:
  - {type: ball, count: 991, radius: 0.022, mass: [1, 3, 10], origin: [0, 0, 1]}
fields:
  - {type: uniform, acceleration: [0, 0, -2.5e+9]}
collisions: {type: hard-sphere, normal_restitution: 1, tangential_restitution: 1}
walls:
  - {name: floor, type: plane, origin: [0, 0, 0], normal: [0, 0, 1]}
  - {name: tube, type: cylinder, origin: [0, 0, 0], axis: [0, 0, 1], radius: 1}
integrator: {type: ballistic}
duration: 2.0e-2 # twenty times the paper's run, so that the means are good to 1%
outputs:
  - {type: heights, every: 1.0e-5, settle: 1.0e-3}
  - {type: log}
  - {type: csv, every: 5.0e-4}
  - type: png
    every: 5.0e-4
    width: 600
    camera: {low: [-1.02, -1.02, -0.02], high: [1.02, 1.02, 3.5], from: [0, -1, 0.25]}
