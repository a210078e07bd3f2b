# The prices are made up.
prices: { currency: USD, cpuHour: 0.04, memoryGiBHour: 0.005 }
