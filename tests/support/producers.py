"""A small file in the form of each producer. Unless it says otherwise, its winds are 5 and 10 m/s, from the west."""

from typing import NamedTuple


class Sample(NamedTuple):
    format: str
    text: str
    times: str = "from 2020-01-31 23:00 to 2020-02-01 00:00"
    speeds: tuple = (5, 10)
    position: tuple = ()


_DAILY = "from 2020-01-31 00:00 to 2020-02-01 00:00"
_ISD = "0089010060999992020{}4+78250-022817FM-12+001499999V0202701N{}9999999N9\n"
_LCD = (
    "STATION,DATE,HourlyWindDirection,HourlyWindGustSpeed,HourlyWindSpeed\n{0},2020-01-31T23:00:00,270,30,5\n"
    "{0},2020-02-01T00:00:00,VRB,,10\n"
)
_POWER = (
    "-BEGIN HEADER-\nLocation: latitude  -9.5   longitude -17.5 \nWS10M     Wind Speed at 10 Meters (m/s) \n"
    "-END HEADER-\n"
)
_KNOTS, _MPH = (5 * 1852 / 3600, 10 * 1852 / 3600), (2.2352, 4.4704)
SAMPLES = {
    "knmi": Sample(
        "KNMI hourly",
        "# STN   LON(east)   LAT(north)  ALT(m)  NAME\n# 260:  5.180  52.100  1.90  De Bilt\n"
        "# STN,YYYYMMDD,   HH,   DD,   FH,   FF\n\n  260,20200131,   23,  270,   50,   1\n"
        "  260,20200131,   24,  990,  100,   1\n",
        position=(52.1, 5.18),
    ),
    "knmi daily": Sample(
        "KNMI daily", "# STN,YYYYMMDD,DDVEC,FHVEC,   FG\n260,20200131,270,1,50\n260,20200201,270,1,100\n", _DAILY
    ),
    "isd": Sample(
        "NOAA ISD (CSV)",
        'STATION,DATE,LATITUDE,LONGITUDE,WND\n1,2020-01-31T23:00:00,0.0,0.0,"270,1,N,0050,1"\n'
        '1,2020-01-31T23:30:00,0.0,0.0,"270,1,N,0400,3"\n1,2020-02-01T00:00:00,0.0,0.0,"999,9,V,0100,5"\n',
    ),
    "isd raw": Sample(
        "NOAA ISD",
        _ISD.format("01312300", "00501") + _ISD.format("01312330", "99999") + _ISD.format("02010000", "01001"),
        position=(78.25, -22.817),
    ),
    "isd lite": Sample(
        "NOAA ISD-Lite",
        "".join(
            f"2020 {at}    -6   -72 10110   270{wind:6}     2 -9999 -9999\n"
            for at, wind in [("01 31 23", 50), ("02 01 00", 100), ("02 01 01", -9999)]
        ),
    ),
    "ghcnh": Sample(
        "NOAA GHCNh",
        "Station_ID|Year|Month|Day|Hour|Minute|wind_direction|wind_speed|wind_speed_Quality_Code\n"
        "A|2020|01|31|23|00|270|5.0|5\nA|2020|02|01|00|00|270|10.0|5\nA|2020|02|01|00|20|270|50.0|7\n",
    ),
    "lcd 1": Sample("NOAA LCD version 1", _LCD.format(72219013874), speeds=_MPH),
    "lcd 2": Sample("NOAA LCD version 2", _LCD.format("USW00014939")),
    "gsod": Sample(
        "NOAA GSOD",
        "STATION,DATE,WDSP,MXSPD\n1,2020-01-31,5,9\n1,2020-02-01,10,19\n1,2020-02-02,999.9,9\n",
        _DAILY,
        _KNOTS,
    ),
    "iowa": Sample(
        "Iowa Environmental Mesonet ASOS",
        "#DEBUG: Format Typ    -> comma\nstation,valid,lon,lat,drct,sknt\nJFK,2020-01-31 23:00,-73.5,40.5,270,5\n"
        "JFK,2020-01-31 23:30,-73.5,40.5,M,M\nJFK,2020-02-01 00:00,-73.5,40.5,270,10\n",
        speeds=_KNOTS,
        position=(40.5, -73.5),
    ),
    "dwd": Sample(
        "DWD",
        "STATIONS_ID;MESS_DATUM;QN_3;   F;   D;eor\n 1;2020013123;10; 5.0; 270;eor\n 1;2020020100;10;10.0;-999;eor\n",
    ),
    "dwd ten minutes": Sample(
        "DWD", "STATIONS_ID;MESS_DATUM;QN;FF_10;DD_10;eor\n1;202001312300;3;5;270;eor\n1;202002010000;3;10;270;eor\n"
    ),
    "eccc": Sample(
        "Environment and Climate Change Canada",
        "Longitude (x),Latitude (y),Climate ID,Date/Time (LST),Wind Dir (10s deg),Wind Spd (km/h)\n"
        "-120.5,50.5,1,2020-01-31 23:00,27,18\n-120.5,50.5,1,2020-02-01 00:00,27,36\n",
        position=(50.5, -120.5),
    ),
    "smhi": Sample(
        "SMHI",
        "Stationsnamn;Stationsnummer;Stationsnät;Mäthöjd (meter över marken)\nA;52240;SMHIs stationsnät;10.0\n\n"
        "Från;Till;Höjd;Latitud;Longitud\n2009-01-01 00:00:00;2024-01-01 00:00:00;1.5;55.5;12.5\n\n"
        "Datum;Tid (UTC);Vindriktning;Kvalitet;Vindhastighet;Kvalitet;;Tidsutsnitt:\n"
        "2020-01-31;23:00:00;270;G;5.0;G;;Anmärkning\n2020-02-01;00:00:00;270;G;10.0;Y\n",
        position=(55.5, 12.5),
    ),
    "meteofrance": Sample(
        "Météo-France SYNOP",
        "ID OMM station;Date;Direction du vent moyen 10 mn;Vitesse du vent moyen 10 mn\n"
        "07149;2020-02-01T01:00:00+01:00;270;10\n07149;2020-02-01T00:00:00+01:00;270;5\n",
    ),
    "met eireann": Sample(
        "Met Éireann",
        "Station Name: A\nStation Height: 71 M\nLatitude:53.5  ,Longitude: -6.25\n\n"
        "wdsp:  -  Mean Wind Speed (knot)\n\n"
        "date,ind,wdsp,ind,wddir\n31-jan-2020 23:00,2,5,2,270\n01-feb-2020 00:00,2,10,2,270\n",
        speeds=_KNOTS,
        position=(53.5, -6.25),
    ),
    "meteostat": Sample(
        "Meteostat", "time,temp,wdir,wspd,wpgt\n2020-01-31 23:00:00,1,270,18,\n2020-02-01 00:00:00,1,270,36,\n"
    ),
    "open-meteo": Sample(
        "Open-Meteo",
        "latitude,longitude,elevation,utc_offset_seconds,timezone\n44.5,-95.5,438.0,3600,CET\n\n"
        "time,wind_speed_100m (km/h),wind_speed_10m (km/h),wind_direction_100m (°),wind_direction_10m (°)\n"
        "2020-02-01T00:00,50,18,0,270\n2020-02-01T01:00,50,36,0,270\n\ntime,rain_sum (mm),snow (cm)\n2020-02-01,3,7\n",
        position=(44.5, -95.5),
    ),
    "power": Sample(
        "NASA POWER",
        _POWER + "YEAR,MO,DY,HR,WS10M,WD10M\n2020,1,31,23,5,270\n2020,2,1,0,10,270\n2020,2,1,1,-999,-999\n",
        position=(-9.5, -17.5),
    ),
    "power daily": Sample(
        "NASA POWER", _POWER + "YEAR,DOY,WS10M,WS10M_MAX\n2020,31,5,20\n2020,32,10,20\n", _DAILY, position=(-9.5, -17.5)
    ),
    "windographer": Sample(
        "Windographer",
        "Mast,,\rLatitude = N 46.5,,\rLongitude = W 109.5,,\rCalm threshold = 1 mph,,\r\r"
        "Date/Time,Average Speed,Standard Deviation\r1/31/20 23:00,5,1\r2/1/20 0:00,10,1\r",
        speeds=_MPH,
        position=(46.5, -109.5),
    ),
    "toa5": Sample(
        "Campbell Scientific TOA5",
        '"TOA5","site","CR1000"\n"TIMESTAMP","RECORD","WS_Avg","WS_Max"\n"TS","RN","Knots","Knots"\n"","","Avg","Max"\n'
        '"2020-01-31 23:00:00",0,5,20\n"2020-02-01 00:00:00",1,10,20\n',
        speeds=_KNOTS,
    ),
}
