"""Write udunits.tsv: source, target, and what UDUNITS makes of 0 and of 3.

Run with cf_units installed: python udunits.py
"""

from pathlib import Path

from cf_units import Unit  # type: ignore[import-untyped, unused-ignore]

# Each target, with its sources separated by commas.
SOURCES: dict[str, str] = {
    "m": "km,cm,dam,µm,um,Mm,Metres,KILOMETER,micron,angstrom,inches,"
    "ft,feet,yd,mi,nmile,fathom,au,2m",
    "m2": "km2,km^2,km**2,cm²,(2 m)2,(2 m)^2,ha,hectares,acre,m.m,m*km,m-km,m(km)",
    "m3": "L,ml,litres,cc,km3",
    "kg": "g,mg,Pg,Gt,tonnes,ton,lb",
    "s": "ms,min,hr,hours,d,Days,week,month,year,yr,kyr,common_year,Julian_year,Gregorian_year",
    "K": "degK,degrees_K,Kelvin,degC,deg_C,degree_Celsius,celsius,°C,"
    "degF,degR,mK,K @ 273.15,degC @ 5,degC^1",
    "degC": "K,degF,degreesF,degR",
    "degF": "K,degC",
    "1": "%,percent,ppm,ppbv,pptv,g/kg,1e-3,10^-3,10-3,10**3,µmol mol-1,count",
    "rad": "degree,degrees_north,degree_E,degrees_west,arcmin,arcsec,cycle",
    "m s-1": "m/s,m s**-1,m.s-1,m·s-1,km/h,km per hour,knot,kt,mm/day,cm / s,(s/km)-1",
    "Pa": "hPa,mbar,millibars,dbar,100 kPa,atm,mmHg,inHg,torr,psi,N/m2,dyne/cm2",
    "W m-2": "J cm-2 h-1,langley/day,cal/cm2/min,erg s-1 cm-2,Btu/h/ft2",
    "g/cm^2/day": "kg m-2 s-1,kg/(m2 s),kg/m2/s",
    "J/kg": "m2.s-2,m**2 s**-2",
    "K/(10 year)": "degC/(10 year),degF/(10 year),K/year,degC/hour,K/month,(K @ 273.15)/day",
    "m s-1 year-1": "(m s-1)/year,(m s-1)/(10 year),(m/s)/(30 year)",
    "K km2 g-1 s-1": "PVU,1e-6 K m2 kg-1 s-1",
    "mol m-2": "DU,molecules/cm2",
    "m3 s-1": "sverdrup",
    "S m-1": "mS/cm,1/(ohm m)",
}


def main() -> None:
    """Write the table beside this script."""
    lines = []
    for target, sources in SOURCES.items():
        for source in sources.split(","):
            zero, three = (float(Unit(source).convert(x, target)) for x in (0.0, 3.0))
            lines.append(f"{source}\t{target}\t{zero!r}\t{three!r}\n")
    Path(__file__).with_suffix(".tsv").write_text("".join(lines), encoding="utf-8")


if __name__ == "__main__":
    main()
