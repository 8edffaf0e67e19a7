# An elastic gas of 4,000 spheres in a periodic box, at packing 0.3, melting from a crystal.
# To watch it cool by Haff's law: --set collisions.normal_restitution=0.95
seed: 1
periodic: {x: [0, 19.11], y: [0, 19.11], z: [0, 19.11]}
particles:
  - {type: lattice, structure: fcc, cells: 10, radius: 0.5, mass: 1, temperature: 1}
collisions: {type: hard-sphere, normal_restitution: 1}
duration: 50
outputs:
  - {type: log}
