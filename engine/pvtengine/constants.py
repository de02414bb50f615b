"""Physical constants, unit factors and the engine's limits."""

R = 8.31446261815324  # J/(mol K)
AIR_MW = 28.9647
WATER_DENSITY_60F = 999.016  # kg/m3, the base of specific gravity

ATMOSPHERE = 101325.0
BAR = 1e5
PSI = 6894.757293168361
ZERO_CELSIUS = 273.15
T_15C = 288.15
T_20C = 293.15
T_60F = (60 + 459.67) / 1.8
SCF_PER_STB = 0.3048**3 / 0.158987294928  # in m3/m3, at equal standard conditions

SAME_TEMPERATURE = 0.3  # K, between a laboratory's statements; so 104.4 °C is 220 °F
MAX_COMPONENTS = 200
MIN_TEMPERATURE, MAX_TEMPERATURE = 50.0, 1500.0
MIN_PRESSURE, MAX_PRESSURE = 1e-6, 5e8
