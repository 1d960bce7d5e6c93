"""Where simulated stations live. Model-written and approximate: nothing is scored or checked by it."""

from contests.places.locators import Coordinates

# Each Russian subject's main city, to half a degree.
CITIES: dict[str, Coordinates] = {
    "AD": (44.5, 40), "AL": (53.5, 83.5), "AM": (51, 128), "AO": (46.5, 48), "AR": (64.5, 40.5),
    "BA": (54.5, 56), "BO": (51, 37), "BR": (53, 34.5), "BU": (52, 107.5), "CB": (55, 61.5),
    "CK": (65, 177), "CN": (43.5, 45.5), "CU": (56, 47), "DA": (43, 47), "DO": (48, 38),
    "EA": (49, 133), "GA": (52, 86), "HA": (53.5, 91.5), "HE": (46.5, 33.5), "HK": (48.5, 135.5),
    "HM": (61, 69), "IN": (43, 45), "IR": (52.5, 104), "IV": (57, 41), "KA": (54.5, 21),
    "KB": (43.5, 43.5), "KC": (44, 42), "KE": (55.5, 86), "KG": (54.5, 36), "KI": (58.5, 49.5),
    "KK": (56, 93), "KL": (62, 34), "KM": (46.5, 44.5), "KN": (55.5, 65.5), "KO": (61.5, 51),
    "KR": (45, 39), "KS": (58, 41), "KT": (53, 158.5), "KU": (51.5, 36), "LO": (59.5, 30),
    "LP": (52.5, 39.5), "LU": (48.5, 39), "MA": (55.5, 37.5), "MD": (54, 45), "MG": (60, 151),
    "MO": (55.5, 38), "MR": (56.5, 48), "MU": (68.5, 33), "NN": (56.5, 44), "NO": (67.5, 53),
    "NS": (55, 83), "NV": (58.5, 31.5), "OB": (52, 55), "OM": (55, 73.5), "OR": (53, 36),
    "PE": (53, 45), "PK": (43.5, 132), "PM": (58, 56), "PS": (58, 28.5), "RA": (54.5, 39.5),
    "RK": (45, 34), "RO": (47.5, 40), "SA": (51.5, 46), "SE": (44.5, 33.5), "SL": (47, 142.5),
    "SM": (55, 32), "SO": (43, 44.5), "SP": (60, 30.5), "SR": (53, 50), "ST": (45, 42),
    "SV": (57, 60.5), "TA": (56, 49), "TB": (52.5, 41.5), "TL": (54, 37.5), "TN": (57, 65.5),
    "TO": (56.5, 85), "TU": (51.5, 94.5), "TV": (57, 36), "UD": (57, 53), "UL": (54.5, 48.5),
    "VG": (48.5, 44.5), "VL": (56, 40.5), "VO": (59, 40), "VR": (51.5, 39), "YA": (62, 129.5),
    "YN": (66.5, 66.5), "YR": (57.5, 40), "ZK": (52, 113.5), "ZP": (47, 35.5),
}  # fmt: skip

# How foreign calls begin; the country file says where each is.
FOREIGN_PREFIXES = (
    "DL1", "DL5", "DK2", "DJ7", "OK1", "OK2", "OM3", "SP5", "SP9", "HA8", "YO3", "LZ1", "YU1", "9A2",
    "S51", "OE3", "HB9", "IK2", "F5", "EA3", "CT1", "G4", "PA3", "ON4", "OZ1", "LA8", "SM5", "OH2",
    "ES1", "YL2", "LY2", "EW1", "EW8", "UN7", "UN8", "EX8", "4X1", "JA1", "JH3", "BG2", "VU2", "K1",
    "W3", "N4", "K8", "VE3", "PY2", "LU1", "VK2", "ZL1", "YB1", "ZS6",
)  # fmt: skip

# By the country's main prefix, and then the digit of the call; "" stands for any other digit.
STATES = {
    "K": {
        "1": "CT MA ME NH RI VT", "2": "NJ NY", "3": "DC DE MD PA", "4": "AL FL GA KY NC SC TN VA",
        "5": "AR LA MS NM OK TX", "6": "CA", "7": "AZ ID MT NV OR UT WA WY", "8": "MI OH WV",
        "9": "IL IN WI", "0": "CO IA KS MN MO ND NE SD",
    },
    "VE": {"1": "NS", "2": "QC", "4": "MB", "5": "SK", "6": "AB", "7": "BC", "8": "NT", "9": "NB", "": "ON"},
    "XE": {"2": "CHH COA NLE SON", "3": "OAX TAB YUC", "": "CMX JAL PUE VER"},
    "KH6": {"": "HI"},
    "KL": {"": "AK"},
}  # fmt: skip
