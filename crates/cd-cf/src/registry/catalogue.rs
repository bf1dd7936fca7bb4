//! The variables that the standard registry knows.

use super::CfVariable;

/// Name | long name | standard name | symbol | standard units | aliases.
///
/// An indented row belongs to the group above it, whose long name is its short name. Of two rows
/// with one standard name, the first is the general one. Names are CMIP's, and the aliases those
/// of ERA5, NCEP and CESM.
const ROWS: &str = "
longitude | longitude | longitude | λ | degrees_east | lon
latitude | latitude | latitude | φ | degrees_north | lat
temperature | temperature | | T | K |
  ta | air temperature | air_temperature | | | t air
  tas | near-surface air temperature | air_temperature | | | t2m trefht
  tasmax | daily maximum temperature | air_temperature | | | tmax mx2t
  tasmin | daily minimum temperature | air_temperature | | | tmin mn2t
  ts | surface temperature | surface_temperature | | | skt
  tos | sea surface temperature | sea_surface_temperature | | degC | sst
  tdps | dew point | dew_point_temperature | | | d2m
  theta | potential temperature | air_potential_temperature | θ | | pt potential_temperature
  thetao | sea water potential temperature | sea_water_potential_temperature | θ | degC |
wind | wind | | | m s-1 |
  ua | zonal wind | eastward_wind | u | | u uwnd
  va | meridional wind | northward_wind | v | | v vwnd
  uas | near-surface zonal wind | eastward_wind | u | | u10
  vas | near-surface meridional wind | northward_wind | v | | v10
  wind_speed | wind speed | wind_speed | | | wspd sfcWind si10
  wa | vertical wind | upward_air_velocity | w | |
wap | pressure velocity | lagrangian_tendency_of_air_pressure | ω | Pa s-1 | omega
current | current | | | m s-1 |
  uo | zonal current | eastward_sea_water_velocity | u | |
  vo | meridional current | northward_sea_water_velocity | v | |
pressure | pressure | | p | hPa |
  air_pressure | pressure | air_pressure | | | plev pres
  ps | surface pressure | surface_air_pressure | | | sp
  psl | sea-level pressure | air_pressure_at_mean_sea_level | | | slp msl prmsl
  tropopause | tropopause pressure | tropopause_air_pressure | | | ptp trop
zg | geopotential height | geopotential_height | Z | m | hgt gh z3
geopotential | geopotential | geopotential | Φ | m2 s-2 | z
orog | surface altitude | surface_altitude | | m |
humidity | humidity | | | |
  hus | specific humidity | specific_humidity | q | g kg-1 | q shum
  huss | near-surface specific humidity | specific_humidity | q | g kg-1 |
  hur | relative humidity | relative_humidity | RH | % | rhum relhum
  hurs | near-surface relative humidity | relative_humidity | RH | % |
prw | precipitable water | atmosphere_mass_content_of_water_vapor | | kg m-2 | tcwv pr_wtr
water_flux | water flux | | | mm day-1 |
  pr | precipitation | precipitation_flux | P | | precip prate prect
  prsn | snowfall | snowfall_flux | | |
  evspsbl | evaporation | water_evapotranspiration_flux | E | |
  mrro | runoff | runoff_flux | R | |
energy_flux | energy flux | | | W m-2 |
  rsdt | incoming shortwave radiation | toa_incoming_shortwave_flux | | |
  rsut | reflected shortwave radiation | toa_outgoing_shortwave_flux | | |
  rlut | outgoing longwave radiation | toa_outgoing_longwave_flux | | | olr
  rsds | surface downwelling shortwave radiation | surface_downwelling_shortwave_flux_in_air | | |
  rlds | surface downwelling longwave radiation | surface_downwelling_longwave_flux_in_air | | |
  hfls | latent heat flux | surface_upward_latent_heat_flux | | | lhtfl lhflx
  hfss | sensible heat flux | surface_upward_sensible_heat_flux | | | shtfl shflx
area_fraction | area fraction | | | % |
  clt | cloud cover | cloud_area_fraction | | | tcc
  siconc | sea-ice concentration | sea_ice_area_fraction | | | sic icec
  sftlf | land fraction | land_area_fraction | | |
so | salinity | sea_water_salinity | S | 1e-3 |
zos | sea surface height | sea_surface_height_above_geoid | η | m | ssh
vorticity | relative vorticity | atmosphere_upward_relative_vorticity | ζ | s-1 | rv
absolute_vorticity | absolute vorticity | atmosphere_upward_absolute_vorticity | η | s-1 | absv
divergence | divergence | divergence_of_wind | δ | s-1 | div
pv | potential vorticity | ertel_potential_vorticity | PV | 1e-6 K m2 kg-1 s-1 | potential_vorticity
coriolis | Coriolis parameter | coriolis_parameter | f | s-1 |
beta | meridional gradient of the Coriolis parameter | | β | m-1 s-1 |
cell_area | cell area | cell_area | A | m2 | areacella areacello
";

pub(super) fn variables() -> Vec<CfVariable> {
    let mut group = CfVariable::default();
    let each = ROWS.lines().filter(|row| !row.is_empty()).map(|row| {
        let mut cells = row
            .split('|')
            .map(|cell| Some(cell.trim().to_owned()).filter(|cell| !cell.is_empty()));
        let [
            name,
            long_name,
            standard_name,
            symbol,
            standard_units,
            aliases,
        ] = std::array::from_fn(|_| cells.next().flatten());
        let aliases = aliases
            .iter()
            .flat_map(|aliases| aliases.split(' '))
            .map(str::to_owned)
            .collect();
        let variable = CfVariable {
            long_name,
            standard_name,
            symbol,
            standard_units,
            aliases,
            ..CfVariable::new(name.unwrap_or_default())
        };
        if row.starts_with(' ') {
            return variable
                .with_parent(group.name())
                .with_short_name(group.long_name());
        }
        group = variable.clone();
        variable
    });
    each.collect()
}
