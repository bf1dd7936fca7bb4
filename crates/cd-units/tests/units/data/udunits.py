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
    "mm6 m-3": "dBZ,BZ",
    "dBW": "dBm,BW,lg(re 1 mW),0.1 lg(re 1 kW),ln(re 2 W),lb(re W),log(re: 1 W)",
    "hPa": "ln(re 1000 hPa),dB_SPL",
    "days since 1970-01-01": "days since 1-1-1,hours since 1900-01-01 00:00:0.0,"
    "s since 2000-1-1T12:00:00Z,minutes since 1990-1-1 3:00 -6:30,"
    "hours since 1992-10-8 15:15:42.5 +2,"
    "days since 19900101T0600,days since 1850,weeks since 1850-03,months since 2000-01-01,"
    "years since 1950-1-1,days since 1582-10-04,days since 1582-10-15,days since 1500-02-29,"
    "days since 1900-03-01,days since -1-1-1,days since -4713-1-1 12:00,"
    "3 h since 2024-02-29 00:00 UTC",
    "hours since 1-1-1": "days since 1800-1-1,ms since 1970-01-01",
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
