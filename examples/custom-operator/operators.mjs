export default {
  // A normal draw by the Box-Muller transform. Appending to the unit gives two independent numbers.
  normal: {
    random: true,
    continuous: true,
    required: ['mean', 'sd'],
    evaluate({mean, sd}, random) {
      const radius = Math.sqrt(-2 * Math.log(random.uniform(Number.MIN_VALUE, 1, 'radius')))
      const angle = random.uniform(0, 2 * Math.PI, 'angle')
      return mean + sd * radius * Math.cos(angle)
    },
  },
}
