# Try: podfit diff old new
# These prices are made up. Take yours from your contract.
prices: { currency: USD, cpuHour: 0.04, memoryGiBHour: 0.005 }
