# Boulders rain on an asteroid that turns once in five hours, and gather in its low places. The run
# is in the asteroid's own frame. SI units. For hard spheres, add
#   --set 'collisions={type: walton, normal_restitution: 0.3, friction: 0.6}' --set integrator.step=4
seed: 1
particles:
  - type: fill
    count: 2000
    sizes: {type: uniform, min: 5, max: 8}
    density: 2700
    region: {type: ellipsoid, semi_axes: [560, 380, 350]}
    outside: ground
fields:
  - {type: polyhedron, path: asteroid.obj, density: 2000, tolerance: 1.0e-3}
  - {type: rotating-frame, spin: [0, 0, 3.49e-4]}
walls:
  - {name: ground, type: mesh, path: asteroid.obj, color: [0.62, 0.58, 0.54], opacity: 1}
collisions:
  type: spring-dashpot
  stiffness: 3.0e+6
  normal_restitution: 0.3
  friction: 0.6
  rolling_friction: 0.3
  twisting_friction: 0.1
integrator: {type: leapfrog, step: auto}
duration: 4000
outputs:
  - {type: log, every: 250}
  - {type: png, every: 500, color_by: start_z, camera: {from: [0.2, -1, 0.6], zoom: 1.2}}
